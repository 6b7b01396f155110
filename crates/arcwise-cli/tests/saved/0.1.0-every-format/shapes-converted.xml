<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[4]"> -1..3 </array>
    <var id="i"> 0..3 </var>
    <var id="v"> 0 2 3 </var>
  </variables>
  <constraints>
    <allDifferent id="distinct"> <list> x[0] x[1] x[2] x[3] </list> </allDifferent>
    <sum id="budget"> <list> x[0] x[1] x[2] x[3] </list> <coeffs> 1 2 3 4 </coeffs> <condition> (le,9) </condition> </sum>
    <element id="chosen"> <list> x[0] x[1] x[2] x[3] </list> <index> i </index> <value> v </value> </element>
    <extension id="pairs"> <list> x[0] i </list> <supports> (0,2)(2,1)(3,0)(3,1)(3,2)(3,3) </supports> </extension>
    <intension id="apart"> ge(dist(x[1],x[2]),2) </intension>
  </constraints>
  <objectives>
    <maximize type="sum"> <list> x[0] x[3] v </list> <coeffs> 5 3 1 </coeffs> </maximize>
  </objectives>
</instance>
