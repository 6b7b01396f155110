<instance format="XCSP3" type="COP">
  <variables>
    <var id="x0"> 0..1 </var>
    <var id="x1"> 0..1 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0 2 5 </var>
    <var id="cost_2"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x1 cost_0 </list> <supports> (0,1)(1,0) </supports> </extension>
    <extension> <list> x0 x1 cost_1 </list> <supports> (0,0,0)(1,0,5)(1,1,2) </supports> </extension>
    <intension> eq(cost_2,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 cost_2 </list> <coeffs> 17500000 5000000 -22500000 </coeffs> </minimize>
  </objectives>
</instance>
