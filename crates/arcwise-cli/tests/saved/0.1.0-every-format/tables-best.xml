<instantiation type="solution" cost="3"> <list> x0 x1 x2 x3 </list> <values> 0 2 1 0 </values> </instantiation>
