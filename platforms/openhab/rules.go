package openhab

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

const dslType = "application/vnd.openhab.dsl.rule"

type (
	rule struct {
		UID           string          `json:"uid"`
		Name          string          `json:"name,omitempty"`
		Description   string          `json:"description,omitempty"`
		TemplateUID   string          `json:"templateUID,omitempty"`
		Tags          []string        `json:"tags"`
		Editable      bool            `json:"editable"`
		Status        ruleStatus      `json:"status,omitzero"`
		Configuration snapshot.Object `json:"configuration,omitempty"`
		Triggers      []module        `json:"triggers"`
		Conditions    []module        `json:"conditions"`
		Actions       []module        `json:"actions"`
	}
	ruleStatus struct {
		Status string `json:"status"`
		Detail string `json:"statusDetail"`
	}
	module struct {
		ID            string            `json:"id"`
		Type          string            `json:"type"`
		Label         string            `json:"label,omitempty"`
		Inputs        map[string]string `json:"inputs,omitempty"`
		Configuration snapshot.Object   `json:"configuration"`
	}
)

func (r rule) disabled() bool { return r.Status.Detail == "DISABLED" }

// ours is true of the alert rule only while it does nothing but notify, so
// that nothing can hide behind its name.
func (r rule) ours() bool {
	return r.UID == pushRule && !slices.ContainsFunc(r.Actions, func(m module) bool { return !strings.HasPrefix(m.Type, "notification.") })
}

// scripted reports whether a script file made the rule.
func (r rule) scripted() bool {
	return slices.ContainsFunc(r.Actions, func(m module) bool { return m.Type == "jsr223.ScriptedAction" })
}

// origin is where a rule stands in a .rules file.
type origin struct {
	file     string
	position int
	source   string // empty before 5.2
	whole    bool   // source is the whole file, not only this rule
}

func (r rule) origin() (origin, bool) {
	if r.Editable || len(r.Actions) != 1 || r.Actions[0].Configuration["type"] != dslType {
		return origin{}, false
	}
	script, _ := r.Actions[0].Configuration["script"].(string)
	firstLine, _, _ := strings.Cut(script, "\n")
	place, fromFile := strings.CutPrefix(strings.TrimSpace(firstLine), "// context: ")
	if !fromFile {
		place = r.UID
	}
	o := origin{file: place, whole: r.Actions[0].Configuration["sharedContext"] == true}
	if dash := strings.LastIndexByte(place, '-'); dash > 0 {
		if position, err := strconv.Atoi(place[dash+1:]); err == nil {
			o.file, o.position = place[:dash], position
		}
	}
	if r.Configuration["sourceType"] == dslType {
		o.source, _ = r.Configuration["source"].(string)
	}
	return o, fromFile || o.source != ""
}

// splitRules separates the rules whose .rules source the server gives, which
// says more than their modules do, from the rest.
func splitRules(all []rule) (rest []rule, files map[string][]byte, notes []string) {
	rest = []rule{}
	var origins []origin
	for _, r := range all {
		o, fromFile := r.origin()
		switch {
		case r.ours():
			continue
		case o.source != "" && (o.whole || !r.disabled()):
			origins = append(origins, o)
			if r.disabled() {
				notes = append(notes, fmt.Sprintf("The rule %q is disabled in openHAB, but is checked with the rest of its file.", snapshot.Text(r.Name)))
			}
			continue
		case fromFile && o.source == "":
			notes = append(notes, "Before 5.2, openHAB hides the variables and lambdas at the top of a .rules file, so rules that use them are only partly read. Check the files themselves to cover them.")
		case r.scripted():
			notes = append(notes, "openHAB shows little or none of the code of rules made by script files. Check the files themselves to cover them.")
		}
		rest = append(rest, r.steady())
	}
	slices.SortStableFunc(rest, func(a, b rule) int { return cmp.Compare(a.UID, b.UID) })
	slices.Sort(notes)
	return rest, sourceFiles(origins), slices.Compact(notes)
}

// sourceFiles puts each file together again, once.
func sourceFiles(origins []origin) map[string][]byte {
	slices.SortStableFunc(origins, func(a, b origin) int { return cmp.Compare(a.position, b.position) })
	texts, seen := map[string]string{}, map[string]bool{}
	for _, o := range origins {
		if o.whole && seen[o.source] {
			continue
		}
		seen[o.source] = true
		if texts[o.file] != "" {
			texts[o.file] += "\n"
		}
		texts[o.file] += strings.TrimRight(o.source, "\r\n") + "\n"
	}
	files, taken := map[string][]byte{}, map[string]bool{}
	for _, file := range slices.Sorted(maps.Keys(texts)) {
		name := snapshot.FileName(file)
		if taken[strings.ToLower(name)] { // one file, on Windows and macOS
			name += "-" + snapshot.Digest(file)
		}
		taken[strings.ToLower(name)] = true
		files["openhab/"+name+".rules"] = []byte(snapshot.Text(texts[file]))
	}
	return files
}

var uuidPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)
})

// steady takes out what changes while the rule stays the same: whether it is
// running, and the ids that a script draws afresh each time it is loaded.
func (r rule) steady() rule {
	if !r.disabled() {
		r.Status = ruleStatus{Status: "IDLE", Detail: "NONE"}
	}
	r.Tags, r.Triggers, r.Conditions, r.Actions = sorted(r.Tags), orEmpty(r.Triggers), orEmpty(r.Conditions), orEmpty(r.Actions)
	count := 0
	for _, modules := range [][]module{r.Triggers, r.Conditions, r.Actions} {
		for i := range modules {
			count++
			delete(modules[i].Configuration, "blockSource") // Blockly's drawing of the script
			if r.scripted() {
				delete(modules[i].Configuration, "privId")
				modules[i].ID = strconv.Itoa(count)
			}
		}
	}
	if r.scripted() {
		content := snapshot.Text(fmt.Sprint(r.Name, r.Configuration, r.Triggers, r.Conditions, r.Actions))
		r.UID = uuidPattern().ReplaceAllString(r.UID, snapshot.Digest(content))
	}
	return r
}
