<instance format="XCSP3" type="COP">
  <variables>
    <var id="x0"> 0..3 </var>
    <var id="x1"> 0..3 </var>
    <var id="x2"> 0..3 </var>
    <var id="x3"> 0..1 </var>
    <var id="x4"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0..1 </var>
    <var id="cost_2"> 0..1 </var>
    <var id="cost_3"> 0..2 </var>
    <var id="cost_4"> 0..1 </var>
  </variables>
  <constraints>
    <intension> le(sub(add(x1,1),x0),2) </intension>
    <intension> le(dist(x1,add(x2,1)),1) </intension>
    <extension> <list> x0 x2 cost_0 </list> <supports> (0,0,1)(0,1,1)(0,2,0)(0,3,0)(1,0,1)(1,1,1)(1,2,1)(1,3,0)(2,0,0)(2,1,1)(2,2,1)(2,3,1)(3,0,0)(3,1,0)(3,2,1)(3,3,1) </supports> </extension>
    <extension> <list> x1 x2 </list> <conflicts> (0,0)(1,1)(2,2) </conflicts> </extension>
    <extension> <list> x1 cost_1 </list> <supports> (0,0)(1,0)(2,0)(3,1) </supports> </extension>
    <extension> <list> x2 cost_2 </list> <supports> (0,0)(1,0)(2,0)(3,1) </supports> </extension>
    <extension> <list> x0 x1 x2 cost_3 </list> <supports> (0,0,0,2)(0,0,1,1)(0,0,2,1)(0,0,3,1)(0,1,0,1)(0,1,1,1)(0,1,2,0)(0,1,3,0)(0,2,0,1)(0,2,1,0)(0,2,2,1)(0,2,3,0)(0,3,0,1)(0,3,1,0)(0,3,2,0)(0,3,3,1)(1,0,0,1)(1,0,1,1)(1,0,2,0)(1,0,3,0)(1,1,0,1)(1,1,1,2)(1,1,2,1)(1,1,3,1)(1,2,0,0)(1,2,1,1)(1,2,2,1)(1,2,3,0)(1,3,0,0)(1,3,1,1)(1,3,2,0)(1,3,3,1)(2,0,0,1)(2,0,1,0)(2,0,2,1)(2,0,3,0)(2,1,0,0)(2,1,1,1)(2,1,2,1)(2,1,3,0)(2,2,0,1)(2,2,1,1)(2,2,2,2)(2,2,3,1)(2,3,0,0)(2,3,1,0)(2,3,2,1)(2,3,3,1)(3,0,0,1)(3,0,1,0)(3,0,2,0)(3,0,3,1)(3,1,0,0)(3,1,1,1)(3,1,2,0)(3,1,3,1)(3,2,0,0)(3,2,1,0)(3,2,2,1)(3,2,3,1)(3,3,0,1)(3,3,1,1)(3,3,2,1)(3,3,3,2) </supports> </extension>
    <sum> <list> x3 x4 </list> <coeffs> 2 3 </coeffs> <condition> (ge,3) </condition> </sum>
    <extension> <list> x4 cost_4 </list> <supports> (0,0)(1,1) </supports> </extension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> max(sub(add(x1,1),x0),0) max(dist(x1,add(x2,1)),0) cost_0 cost_1 cost_2 cost_3 cost_4 </list> <coeffs> 1 1 7 5 6 3 4 </coeffs> </minimize>
  </objectives>
</instance>
