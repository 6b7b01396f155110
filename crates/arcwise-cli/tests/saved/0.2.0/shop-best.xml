<instantiation type="solution" cost="7"> <list> start[0] start[1] start[2] shift[0] shift[1] shift[2] </list> <values> 4 0 0 0 2 1 </values> </instantiation>
