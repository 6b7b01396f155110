<instantiation type="solution" cost="-1"> <list> x1 x2 x3 </list> <values> 1 1 0 </values> </instantiation>
