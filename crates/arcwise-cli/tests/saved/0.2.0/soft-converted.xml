<instance format="XCSP3" type="COP">
  <variables>
    <var id="x0"> 0..1 </var>
    <var id="x1"> 0..1 </var>
    <var id="x2"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x0 x1 x2 cost_0 </list> <supports> (0,0,0,1)(0,0,1,0)(0,1,0,0)(0,1,1,0)(1,0,0,0)(1,0,1,0)(1,1,0,0)(1,1,1,1) </supports> </extension>
    <intension> eq(cost_1,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 </list> <coeffs> 5 5 </coeffs> </minimize>
  </objectives>
</instance>
