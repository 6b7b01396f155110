<instantiation type="solution" cost="-1.2500000"> <list> x0 x1 </list> <values> 1 1 </values> </instantiation>
