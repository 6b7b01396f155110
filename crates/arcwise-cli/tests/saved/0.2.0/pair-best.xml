<instantiation type="solution" cost="-2"> <list> x1 x2 </list> <values> 0 1 </values> </instantiation>
