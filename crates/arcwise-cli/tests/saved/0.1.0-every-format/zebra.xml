<instance format="XCSP3" type="CSP">
  <variables>
    <var id="red"> 1..5 </var>
    <var id="green"> 1..5 </var>
    <var id="ivory"> 1..5 </var>
    <var id="yellow"> 1..5 </var>
    <var id="blue"> 1..5 </var>
    <var id="Englishman"> 1..5 </var>
    <var id="Spaniard"> 1..5 </var>
    <var id="Ukrainian"> 1..5 </var>
    <var id="Norwegian"> 1 </var>
    <var id="Japanese"> 1..5 </var>
    <var id="coffee"> 1..5 </var>
    <var id="tea"> 1..5 </var>
    <var id="milk"> 3 </var>
    <var id="orange_juice" note="orange-juice"> 1..5 </var>
    <var id="water"> 1..5 </var>
    <var id="Old_Gold" note="Old-Gold"> 1..5 </var>
    <var id="Kools"> 1..5 </var>
    <var id="Chesterfield"> 1..5 </var>
    <var id="Lucky_Strike" note="Lucky-Strike"> 1..5 </var>
    <var id="Parliament"> 1..5 </var>
    <var id="dog"> 1..5 </var>
    <var id="snails"> 1..5 </var>
    <var id="fox"> 1..5 </var>
    <var id="horse"> 1..5 </var>
    <var id="zebra"> 1..5 </var>
  </variables>
  <constraints>
    <intension> ne(dist(red,green),0) </intension>
    <intension> ne(dist(red,ivory),0) </intension>
    <intension> ne(dist(red,yellow),0) </intension>
    <intension> ne(dist(red,blue),0) </intension>
    <intension> ne(dist(green,yellow),0) </intension>
    <intension> ne(dist(green,blue),0) </intension>
    <intension> ne(dist(ivory,yellow),0) </intension>
    <intension> ne(dist(ivory,blue),0) </intension>
    <intension> ne(dist(yellow,blue),0) </intension>
    <intension> ne(dist(Englishman,Spaniard),0) </intension>
    <intension> ne(dist(Englishman,Ukrainian),0) </intension>
    <intension> ne(dist(Englishman,Japanese),0) </intension>
    <intension> ne(dist(Spaniard,Ukrainian),0) </intension>
    <intension> ne(dist(Spaniard,Japanese),0) </intension>
    <intension> ne(dist(Ukrainian,Japanese),0) </intension>
    <intension> ne(dist(coffee,tea),0) </intension>
    <intension> ne(dist(coffee,orange_juice),0) </intension>
    <intension> ne(dist(coffee,water),0) </intension>
    <intension> ne(dist(tea,orange_juice),0) </intension>
    <intension> ne(dist(tea,water),0) </intension>
    <intension> ne(dist(orange_juice,water),0) </intension>
    <intension> ne(dist(Old_Gold,Kools),0) </intension>
    <intension> ne(dist(Old_Gold,Chesterfield),0) </intension>
    <intension> ne(dist(Old_Gold,Lucky_Strike),0) </intension>
    <intension> ne(dist(Old_Gold,Parliament),0) </intension>
    <intension> ne(dist(Kools,Chesterfield),0) </intension>
    <intension> ne(dist(Kools,Lucky_Strike),0) </intension>
    <intension> ne(dist(Kools,Parliament),0) </intension>
    <intension> ne(dist(Chesterfield,Lucky_Strike),0) </intension>
    <intension> ne(dist(Chesterfield,Parliament),0) </intension>
    <intension> ne(dist(Lucky_Strike,Parliament),0) </intension>
    <intension> ne(dist(dog,snails),0) </intension>
    <intension> ne(dist(dog,fox),0) </intension>
    <intension> ne(dist(dog,horse),0) </intension>
    <intension> ne(dist(dog,zebra),0) </intension>
    <intension> ne(dist(snails,fox),0) </intension>
    <intension> ne(dist(snails,horse),0) </intension>
    <intension> ne(dist(snails,zebra),0) </intension>
    <intension> ne(dist(fox,horse),0) </intension>
    <intension> ne(dist(fox,zebra),0) </intension>
    <intension> ne(dist(horse,zebra),0) </intension>
    <extension> <list> green ivory </list> <supports> (2,1)(3,2)(4,3)(5,4) </supports> </extension>
    <intension> ne(dist(Englishman,Norwegian),0) </intension>
    <intension> ne(dist(Spaniard,Norwegian),0) </intension>
    <intension> ne(dist(Ukrainian,Norwegian),0) </intension>
    <intension> ne(dist(Norwegian,Japanese),0) </intension>
    <intension> ne(dist(coffee,milk),0) </intension>
    <intension> ne(dist(tea,milk),0) </intension>
    <intension> ne(dist(milk,orange_juice),0) </intension>
    <intension> ne(dist(milk,water),0) </intension>
    <intension> eq(dist(Englishman,red),0) </intension>
    <intension> eq(dist(Spaniard,dog),0) </intension>
    <intension> eq(dist(coffee,green),0) </intension>
    <intension> eq(dist(Ukrainian,tea),0) </intension>
    <intension> eq(dist(Old_Gold,snails),0) </intension>
    <intension> eq(dist(Kools,yellow),0) </intension>
    <intension> eq(dist(Lucky_Strike,orange_juice),0) </intension>
    <intension> eq(dist(Japanese,Parliament),0) </intension>
    <intension> eq(dist(Chesterfield,fox),1) </intension>
    <intension> eq(dist(Kools,horse),1) </intension>
    <intension> eq(dist(Norwegian,blue),1) </intension>
  </constraints>
</instance>
