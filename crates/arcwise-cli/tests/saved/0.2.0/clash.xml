<instance format="XCSP3" type="CSP">
  <variables>
    <var id="maths"> 9..10 </var>
    <var id="physics"> 9..10 </var>
    <var id="music"> 9..10 </var>
    <var id="sport"> 9..12 </var>
  </variables>
  <constraints>
    <intension id="one_teacher"> ne(maths,physics) </intension>
    <intension id="sport_later"> gt(sport,music) </intension>
    <intension id="one_room"> ne(physics,music) </intension>
    <intension id="one_class"> ne(maths,music) </intension>
  </constraints>
</instance>
