<instantiation type="solution" cost="1"> <list> x1 x2 </list> <values> 0 0 </values> </instantiation>
