<instantiation type="solution" cost="4"> <list> x0 x1 x2 x3 x4 </list> <values> 2 1 0 0 1 </values> </instantiation>
