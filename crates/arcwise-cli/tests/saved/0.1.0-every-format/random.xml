<instance format="XCSP3" type="CSP">
  <variables>
    <var id="x0"> 0..3 </var>
    <var id="x1"> 0..3 </var>
    <var id="x2"> 0..3 </var>
    <var id="x3"> 0..3 </var>
    <var id="x4"> 0..3 </var>
    <var id="x5"> 0..3 </var>
  </variables>
  <constraints>
    <extension> <list> x0 x1 </list> <conflicts> (0,1)(2,0)(2,1)(2,3)(3,1) </conflicts> </extension>
    <extension> <list> x0 x3 </list> <conflicts> (0,1)(0,3)(1,1)(1,3)(2,1) </conflicts> </extension>
    <extension> <list> x0 x4 </list> <conflicts> (0,2)(1,2)(1,3)(3,0)(3,2) </conflicts> </extension>
    <extension> <list> x0 x5 </list> <conflicts> (0,0)(0,2)(1,1)(3,0)(3,2) </conflicts> </extension>
    <extension> <list> x1 x4 </list> <conflicts> (0,1)(1,1)(2,1)(3,0)(3,3) </conflicts> </extension>
    <extension> <list> x2 x4 </list> <conflicts> (0,2)(1,0)(1,1)(2,3)(3,3) </conflicts> </extension>
    <extension> <list> x2 x5 </list> <conflicts> (0,1)(0,3)(2,0)(3,2)(3,3) </conflicts> </extension>
    <extension> <list> x3 x4 </list> <conflicts> (0,1)(1,1)(2,1)(2,3)(3,3) </conflicts> </extension>
    <extension> <list> x4 x5 </list> <conflicts> (0,1)(1,0)(2,0)(2,2)(3,1) </conflicts> </extension>
  </constraints>
</instance>
