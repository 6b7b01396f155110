<instance format="XCSP3" type="COP">
  <variables>
    <var id="x1"> 0..1 </var>
    <var id="x2"> 0..1 </var>
    <var id="x3"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x1 x2 </list> <conflicts> (0,0) </conflicts> </extension>
    <extension> <list> x1 x3 </list> <conflicts> (1,1) </conflicts> </extension>
    <extension> <list> x2 cost_0 </list> <supports> (0,0)(1,1) </supports> </extension>
    <extension> <list> x3 cost_1 </list> <supports> (0,1)(1,0) </supports> </extension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 and(eq(x1,1),eq(x2,0)) </list> <coeffs> 4 3 2 </coeffs> </minimize>
  </objectives>
</instance>
