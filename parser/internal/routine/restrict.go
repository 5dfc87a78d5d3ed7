package routine

import (
	"slices"
	"unicode/utf8"

	"github.com/iotseer/iotseer/model"
)

// RestrictionPlace returns where a restriction can be added to the statement
// whose first word is at app: at its `then` if one is written, else at its end.
func RestrictionPlace(file, text string, applets bool, app model.Position) (at model.Position, ok bool) {
	for _, s := range slices.Backward(split(file, text)) {
		if s.at.Line > app.Line {
			continue
		}
		tokens := s.parse(applets).tokens
		if s.fault != nil {
			break
		}
		for _, t := range tokens {
			if t.is(kindThen) && tokens[0].is(kindIf) && t.GetTokenType() == t.Token.GetTokenType() {
				return t.at, true
			}
			if !t.is(kindEnd) && t.text != "" {
				at = t.at
				at.Column += utf8.RuneCountInString(t.GetText())
			}
		}
		return at, true
	}
	return model.Position{}, false
}
