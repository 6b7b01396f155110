<instantiation type="solution" cost="4"> <list> x1 x2 x3 </list> <values> 0 1 1 </values> </instantiation>
