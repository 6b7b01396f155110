<instantiation type="solution" cost="0.75"> <list> caf_ day seat__row_ hour </list> <values> far 1 aisle 0 </values> </instantiation>
