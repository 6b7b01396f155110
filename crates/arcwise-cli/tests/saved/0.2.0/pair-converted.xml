<instance format="XCSP3" type="COP">
  <variables>
    <var id="x1"> 0..1 </var>
    <var id="x2"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0..1 </var>
    <var id="cost_2"> 0..1 </var>
    <var id="cost_3"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x1 cost_0 </list> <supports> (0,1)(1,0) </supports> </extension>
    <extension> <list> x2 cost_1 </list> <supports> (0,1)(1,0) </supports> </extension>
    <extension> <list> x1 x2 cost_2 </list> <supports> (0,0,0)(0,1,0)(1,0,0)(1,1,1) </supports> </extension>
    <intension> eq(cost_3,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 cost_2 cost_3 </list> <coeffs> 1 2 6 -3 </coeffs> </minimize>
  </objectives>
</instance>
