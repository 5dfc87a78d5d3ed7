package policy

import (
	"slices"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
	"github.com/iotseer/iotseer/policy/internal/wordvec"
)

// activity is something that an app is for, and the kinds of device related to it.
type activity struct {
	word  string
	kinds []string
}

// findActivities returns what the text says that an app on this channel waits
// on or is for, as opposed to what it does.
func findActivities(text string, channel model.Channel) []activity {
	words := splitWords(text)
	namesChannel := channelWords(channel).hasAny(words)
	var found []activity
	for _, c := range splitClauses(words) {
		if channel == model.Illuminance && c.role == saysTrigger {
			if i := slices.IndexFunc(c.words, brightnessWords.has); i >= 0 {
				found = append(found, activity{c.words[i], lexicon().activities["brightness"]})
				continue
			}
		}
		found = append(found, c.activities(channel, namesChannel)...)
	}
	return found
}

func (c clause) activities(channel model.Channel, textNamesChannel bool) []activity {
	namesCause := causeWords.hasAny(c.words)
	// In "when there is motion by the TV" the other words only say where.
	if c.role == saysException || negations.hasAny(c.words) || channelWords(channel).hasAny(c.words) && !namesCause {
		return nil
	}
	// In "on motion, if the TV is on" the device is a condition, not what is sensed.
	devicesCount := c.role == saysTrigger && (namesCause || !textNamesChannel)
	var found []activity
	for i, word := range c.words {
		next := ""
		if i+1 < len(c.words) {
			next = c.words[i+1]
		}
		if otherThings.has(next) || channelWords(channel).has(word) ||
			c.role == saysAction && !watchers.has(next) || c.role != saysTrigger && services.has(word) {
			continue
		}
		var kinds []string
		if devicesCount {
			kinds = lexicon().kindsNamed(c.words[i:], channel)
		}
		if kinds == nil {
			kinds = lexicon().kindsUsedFor(word)
		}
		if kinds != nil {
			found = append(found, activity{word, kinds})
		}
	}
	return found
}

// vocabulary relates words to the kinds of device in the catalogue.
type vocabulary struct {
	activities map[string][]string         // kinds, by activity
	names      map[string][]catalogue.Kind // by name; "_" joins the words of one
	anchors    []anchor
}

// anchor is an activity whose neighbours among the word vectors mean the same.
type anchor struct {
	word   string
	vector wordvec.Vector
}

const (
	// levels are activities in the catalogue that only name a channel.
	levels wordList = " temperature humidity climate "
	// vague activities have a commoner sense outside the home, which is the one
	// that their vectors hold: the neighbours of "watching" are "going" and "waiting".
	vague wordList = " watching listening entertainment brewing grinding waste water plumbing gardening "
)

var lexicon = sync.OnceValue(func() *vocabulary {
	v := &vocabulary{activities: map[string][]string{}, names: map[string][]catalogue.Kind{}}
	for _, kind := range catalogue.Kinds() {
		if kind.Class == catalogue.Actuator && !kind.Entry {
			v.add(kind)
		}
	}
	return v
})

func (v *vocabulary) add(kind catalogue.Kind) {
	for _, word := range kind.Activities {
		if levels.has(word) {
			continue
		}
		if v.activities[word] == nil && !vague.has(word) && !services.has(word) {
			v.anchors = append(v.anchors, anchor{word, wordvec.Of(word)})
		}
		v.activities[word] = append(v.activities[word], kind.Name)
	}
	for _, name := range kind.Words {
		if !strings.HasSuffix(name, "?") {
			name = strings.TrimPrefix(name, "=")
			v.names[name] = append(v.names[name], kind)
		}
	}
}

// kindsNamed returns the kinds that words begin by naming, of those that can
// reach the channel.
func (v *vocabulary) kindsNamed(words []string, channel model.Channel) []string {
	named := v.names[strings.Join(words[:min(2, len(words))], "_")]
	if named == nil {
		named = v.names[words[0]]
	}
	var kinds []string
	for _, kind := range named {
		if slices.ContainsFunc(kind.Effects, func(e model.Effect) bool { return reaches(e.Kind, channel) }) {
			kinds = append(kinds, kind.Name)
		}
	}
	return kinds
}

func reaches(effect model.EffectKind, channel model.Channel) bool {
	switch effect {
	case model.HeatingEffect, model.SurfaceEffect:
		return channel == model.Temperature || channel == model.Humidity
	case model.VaporEffect:
		return channel == model.Humidity
	case model.LightEffect:
		return channel == model.Illuminance
	case model.MistEffect:
		return channel == model.Smoke
	}
	return string(effect) == string(channel)
}

// The least similarity at which a word means an activity. Two words in -ing
// are both things that people do, so less will serve: "frying" is 0.65 from
// "baking", while "kitchen", a place, is 0.70 from "cooking".
const (
	relatedWords   = 0.77
	relatedGerunds = 0.62
)

// kindsUsedFor returns the kinds that serve the activity that word names.
func (v *vocabulary) kindsUsedFor(word string) []string {
	if kinds := v.activities[word]; kinds != nil {
		return kinds
	}
	gerund := strings.TrimSuffix(strings.TrimSuffix(word, "s"), "e") + "ing" // of cooks, or bake
	if kinds := v.activities[gerund]; kinds != nil && !services.has(gerund) {
		return kinds
	}
	var kinds []string
	vector := wordvec.Of(word)
	for _, a := range v.anchors {
		least := relatedWords
		if strings.HasSuffix(word, "ing") && strings.HasSuffix(a.word, "ing") {
			least = relatedGerunds
		}
		if vector.Similarity(a.vector) >= least {
			kinds = append(kinds, v.activities[a.word]...)
		}
	}
	return kinds
}
