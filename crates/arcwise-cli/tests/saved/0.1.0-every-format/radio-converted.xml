<instance format="XCSP3" type="COP">
  <variables>
    <var id="x11" note="11"> 10 30 50 </var>
    <var id="x12" note="12"> 10 30 50 </var>
    <var id="x20" note="20"> 30 70 </var>
    <var id="cost_0"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x12 cost_0 </list> <supports> (10,1)(30,0)(50,1) </supports> </extension>
    <extension> <list> x20 </list> <supports> 70 </supports> </extension>
    <intension> eq(dist(x11,x12),20) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 not(ge(dist(x11,x20),46)) not(ge(dist(x12,x20),46)) </list> <coeffs> 7 1000 10 </coeffs> </minimize>
  </objectives>
</instance>
