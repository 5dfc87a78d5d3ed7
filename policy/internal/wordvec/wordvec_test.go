package wordvec

import (
	"math"
	"testing"
)

// The cosines are those of the full-precision vectors, to two places.
func TestQuantisingKeepsSimilarity(t *testing.T) {
	for word, want := range map[string]float64{"disposal": 0.60, "vacuum": 0.44, "cleaning": 1, "zzzz": 0, "": 0} {
		if got := Of("cleaning").Similarity(Of(word)); math.Abs(got-want) > 0.01 {
			t.Errorf("cleaning and %q: got %.3f, want %.2f", word, got, want)
		}
	}
}

func TestTableIsSmallAndSorted(t *testing.T) {
	if len(table) > 2_000_000 || len(table)%recordBytes != 0 {
		t.Fatalf("the table has %d bytes; want whole records and at most 2 MB", len(table))
	}
	for at := recordBytes; at < len(table); at += recordBytes {
		if previous, word := table[at-recordBytes:][:WordBytes], table[at:][:WordBytes]; previous >= word {
			t.Fatalf("%q comes before %q", previous, word)
		}
	}
}
