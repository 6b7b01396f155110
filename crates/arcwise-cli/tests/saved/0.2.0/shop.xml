<instance format="XCSP3" type="COP">
  <variables>
    <array id="start" size="[3]"> 0..8 </array>
    <array id="shift" size="[3]"> 0..2 </array>
  </variables>
  <constraints>
    <cumulative>
      <origins> start[] </origins> <lengths> 3 2 4 </lengths> <heights> 2 1 2 </heights> <condition> (le,3) </condition>
    </cumulative>
    <count> <list> shift[] </list> <values> 1 </values> <condition> (eq,1) </condition> </count>
    <circuit> shift[] </circuit>
  </constraints>
  <objectives> <minimize type="sum"> <list> start[] shift[] </list> <coeffs> 1 2 3 1 1 1 </coeffs> </minimize> </objectives>
</instance>
