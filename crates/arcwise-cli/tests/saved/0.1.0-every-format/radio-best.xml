<instantiation type="solution" cost="10"> <list> x11 x12 x20 </list> <values> 10 30 70 </values> </instantiation>
