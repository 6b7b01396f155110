<instance format="XCSP3" type="COP">
  <variables>
    <var id="caf_" note="café: 0=near 1=far"> 0..1 </var>
    <var id="day"> 0..2 </var>
    <var id="seat__row_" note="seat [row]: 0=aisle 1=window"> 0..1 </var>
    <var id="hour"> 0..2 </var>
    <var id="cost_0"> 0..1 </var>
    <var id="cost_1"> 0 2 7 </var>
    <var id="cost_2"> 0 2 7 </var>
    <var id="cost_3"> 0..1 </var>
  </variables>
  <constraints>
    <extension id="fare"> <list> caf_ cost_0 </list> <supports> (0,1)(1,0) </supports> </extension>
    <extension id="again"> <list> seat__row_ hour cost_1 </list> <supports> (0,0,0)(0,1,7)(0,2,7)(1,0,7)(1,1,2) </supports> </extension>
    <extension id="wait"> <list> caf_ day cost_2 </list> <supports> (0,0,0)(0,1,7)(0,2,7)(1,0,7)(1,1,2) </supports> </extension>
    <intension> eq(cost_3,1) </intension>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> cost_0 cost_1 cost_2 not(ne(day,hour)) cost_3 </list> <coeffs> 225 25 25 30 25 </coeffs> </minimize>
  </objectives>
</instance>
