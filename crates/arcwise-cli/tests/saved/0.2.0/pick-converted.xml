<instance format="XCSP3" type="COP">
  <variables>
    <var id="x1"> 0..1 </var>
    <var id="x2"> 0..1 </var>
    <var id="x3"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0..1 </var>
    <var id="cost_2"> 0..1 </var>
  </variables>
  <constraints>
    <sum> <list> x1 x2 x3 </list> <coeffs> 2 1 1 </coeffs> <condition> (ge,2) </condition> </sum>
    <extension> <list> x1 cost_0 </list> <supports> (0,0)(1,1) </supports> </extension>
    <extension> <list> x3 cost_1 </list> <supports> (0,0)(1,1) </supports> </extension>
    <intension> eq(cost_2,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 not(and(eq(x2,1),eq(x3,0))) cost_1 cost_2 </list> <coeffs> 2 3 4 -3 </coeffs> </minimize>
  </objectives>
</instance>
