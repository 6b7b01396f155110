<instance format="XCSP3" type="COP">
  <variables>
    <var id="x0"> 0..1 </var>
    <var id="x1"> 0..2 </var>
    <var id="x2"> 0..1 </var>
    <var id="x3"> 0..2 </var>
    <var id="cost_0"> 0 1 4 </var>
    <var id="cost_1"> 0..2 </var>
    <var id="cost_2"> 0..2 </var>
    <var id="cost_3"> 0 1 5 </var>
    <var id="cost_4"> 0..1 </var>
    <var id="cost_5"> 0..1 </var>
    <var id="cost_6"> 0..1 </var>
  </variables>
  <constraints>
    <extension> <list> x1 cost_0 </list> <supports> (0,4)(1,1)(2,0) </supports> </extension>
    <group>
      <extension> <list> %0 %1 %2 </list> <supports> (0,1,0)(0,2,0)(1,0,0)(1,1,2)(1,2,1) </supports> </extension>
      <args> x0 x1 cost_1 </args>
      <args> x2 x3 cost_2 </args>
    </group>
    <extension> <list> x0 x2 x3 cost_3 </list> <supports> (0,0,0,5)(0,0,1,5)(0,0,2,5)(0,1,0,1)(0,1,1,5)(0,1,2,5)(1,0,0,5)(1,0,1,5)(1,0,2,5)(1,1,0,5)(1,1,1,0)(1,1,2,5) </supports> </extension>
    <group>
      <extension> <list> %0 %1 %2 %3 %4 </list> <supports> (0,0,0,0,0)(0,0,0,1,0)(0,0,0,2,0)(0,0,1,0,0)(0,0,1,1,0)(0,0,1,2,0)(0,1,0,0,0)(0,1,0,1,0)(0,1,0,2,0)(0,1,1,0,0)(0,1,1,1,0)(0,1,1,2,0)(0,2,0,0,0)(0,2,0,1,0)(0,2,0,2,0)(0,2,1,0,0)(0,2,1,1,0)(0,2,1,2,0)(1,0,0,0,0)(1,0,0,1,0)(1,0,0,2,0)(1,0,1,0,0)(1,0,1,1,0)(1,0,1,2,0)(1,1,0,0,0)(1,1,0,1,0)(1,1,0,2,0)(1,1,1,0,0)(1,1,1,1,1)(1,1,1,2,0)(1,2,0,0,0)(1,2,0,1,0)(1,2,0,2,0)(1,2,1,0,0)(1,2,1,1,0)(1,2,1,2,0) </supports> </extension>
      <args> x0 x1 x2 x3 cost_4 </args>
      <args> x2 x3 x0 x1 cost_5 </args>
    </group>
    <intension> eq(cost_6,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 cost_2 cost_3 cost_4 cost_5 cost_6 </list> <coeffs> 1 3 3 1 9 9 2 </coeffs> </minimize>
  </objectives>
</instance>
