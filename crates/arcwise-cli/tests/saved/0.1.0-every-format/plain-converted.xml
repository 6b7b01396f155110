<instance format="XCSP3" type="COP">
  <variables>
    <var id="x1"> 0..1 </var>
    <var id="x2"> 0..1 </var>
  </variables>
  <constraints>
  </constraints>
  <objectives>
    <minimize type="sum"> <list> and(eq(x1,0),eq(x2,0)) and(eq(x1,1),eq(x2,0)) and(eq(x1,0),eq(x2,1)) and(eq(x1,1),eq(x2,1)) </list> <coeffs> 1 1 1 1 </coeffs> </minimize>
  </objectives>
</instance>
