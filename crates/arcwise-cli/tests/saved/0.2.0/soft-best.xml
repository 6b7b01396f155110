<instantiation type="solution" cost="5"> <list> x0 x1 x2 </list> <values> 1 0 0 </values> </instantiation>
