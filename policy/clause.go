package policy

import (
	"slices"
	"strings"
	"unicode"

	"github.com/iotseer/iotseer/model"
)

// maxTextBytes is how much of an app's text is read; its purpose comes first.
const maxTextBytes = 2000

// wordList is words, each with a space on either side.
type wordList string

func (l wordList) has(word string) bool { return strings.Contains(string(l), " "+word+" ") }

func (l wordList) hasAny(words []string) bool { return slices.ContainsFunc(words, l.has) }

const (
	waitCues    wordList = " when whenever if while whilst during after once "
	exceptCues  wordList = " unless except without ignore ignores ignoring until "
	conjunctors wordList = " and or but "
	// actionCues end a clause that no comma ends.
	actionCues wordList = " . then to turn switch set send notify tell call text unlock dim flash activate start stop pause run play "
	negations  wordList = " not no never nobody nothing isn aren doesn don off idle docked "
	// causeWords tie a channel to its source, as in "noise from the washer".
	causeWords wordList = " from makes making causes "
	// otherThings follow a word that is only part of a name, as in "laundry room".
	otherThings wordList = " room area corner door button sensor remote outside up down "
	// watchers follow what an app's title is about, as in "Laundry monitor".
	watchers wordList = " monitor detector detection detected done finished reminder "

	brightnessWords wordList = " bright brighter brightens dark darker darkens darkness "
	// services are what automations provide. After "for" they name the action.
	services wordList = " heating warming cooling lighting shading privacy ventilation airing purifying " +
		"humidifying dehumidifying drying watering extinguishing safety alerting security arming "
)

// channelWords returns the words that merely name a channel or its level.
func channelWords(channel model.Channel) wordList {
	switch channel {
	case model.Temperature:
		return " temperature temperatures temp degrees climate heat hot hotter warm warmer warms cold colder cool cools freezing "
	case model.Humidity:
		return " humidity humid moisture damp dry climate "
	case model.Illuminance:
		return " illuminance illumination luminance lux brightness light lighting daylight "
	case model.Sound:
		return " sound sounds noise noises noisy loud quiet "
	case model.Motion:
		return " motion movement moves moving occupancy occupied presence "
	}
	return " smoke fire "
}

// clauseRole is what a stretch of an app's text says of the app.
type clauseRole uint8

const (
	saysAction    clauseRole = iota // what it does, or its title
	saysTrigger                     // what it waits on
	saysPurpose                     // what it is for
	saysException                   // what it must not react to
)

type clause struct {
	role  clauseRole
	words []string
}

// splitClauses cuts words at those that begin or end a clause, dropping them.
func splitClauses(words []string) []clause {
	clauses := []clause{{role: saysAction}}
	for i, word := range words {
		current := &clauses[len(clauses)-1]
		role := current.role
		switch {
		case exceptCues.has(word):
			role = saysException
		case waitCues.has(word):
			role = saysTrigger
			if current.role == saysException && len(current.words) == 0 || i > 0 && (words[i-1] == "not" || words[i-1] == "never") {
				role = saysException
			}
		case word == "for":
			if role != saysException {
				role = saysPurpose
			}
		case actionCues.has(word):
			role = saysAction
		case conjunctors.has(word):
		default:
			current.words = append(current.words, word)
			continue
		}
		clauses = append(clauses, clause{role: role})
	}
	return clauses
}

// splitWords returns the lower-case words of prose or of a camelCase or
// snake_case name, with "." for each mark that ends a clause.
func splitWords(text string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range text[:min(len(text), maxTextBytes)] {
		switch {
		case strings.ContainsRune(".,;:!?>", r):
			spaced.WriteString(" . ")
		case !unicode.IsLetter(r):
			spaced.WriteByte(' ')
		case unicode.IsUpper(r) && unicode.IsLower(previous):
			spaced.WriteByte(' ')
			fallthrough
		default:
			spaced.WriteRune(unicode.ToLower(r))
		}
		previous = r
	}
	return strings.Fields(spaced.String())
}
