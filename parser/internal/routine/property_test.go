package routine

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Fuzzing by bytes seldom spells a keyword, so this tries lines made of words.
func TestAnyLineOfWordsLeavesItsNeighboursAlone(t *testing.T) {
	words := strings.Split(`if|when|then|THEN|and|AND|or|not|else|while|unless|with|(|)|,|:|=|"|""|"a b"|A|B|Mode|the|is|on|off|opens|detects|motion|no|by|of|`+
		`above|between|for|changes from|send|home|at|every|after|to|5|min|%|22:00|turn|set|lock|toggle|wait|notify|run scene|Hue|Hue:|Acme:|Turn on|device|.|-`, "|")
	starts := []string{"", "if ", "IF Ring: ", "if A opens then ", "IF Arlo Motion detected THEN ", "if A opens then Hue: Turn on ", "scene S: "}
	random := rand.New(rand.NewPCG(1, 2))
	for range 3_000 {
		line := starts[random.IntN(len(starts))]
		for range 1 + random.IntN(6) {
			line += words[random.IntN(len(words))] + " "
		}
		line += []string{"", "then lock B"}[random.IntN(2)]
		apps := Read("a", line+"\nif X opens then lock Y", random.IntN(2) == 0)
		if last := apps[len(apps)-1]; last.NotRead || last.Source.Line != 2 {
			t.Fatalf("%q spoiled the next line: %+v", line, last)
		}
	}
}
