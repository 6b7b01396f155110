<instantiation type="solution" cost="21"> <list> x[0] x[1] x[2] x[3] i v </list> <values> 3 2 -1 1 0 3 </values> </instantiation>
