package snapshot

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// Redacted stands where a secret was.
const Redacted = "REDACTED"

// scrub drops the secret fields of a decoded tree and redacts its text.
func scrub(tree any) any {
	switch tree := tree.(type) {
	case string:
		return Text(tree)
	case []any:
		for i, child := range tree {
			tree[i] = scrub(child)
		}
	case Object:
		// A field may also be spelled {"name": "password", "value": …}.
		name, _ := tree["name"].(string)
		for key, child := range tree {
			text, _ := child.(string)
			if isSecret(key, text) || strings.Contains(key, "value") && isSecret(name, text) {
				delete(tree, key)
			} else {
				tree[key] = scrub(child)
			}
		}
	}
	return tree
}

// isSecret judges a value by the last words of its name: apiToken is a secret,
// and Token_Reader is a device.
func isSecret(name, value string) bool {
	words := split(name)
	if len(words) == 0 {
		return false
	}
	switch strings.ToUpper(value) {
	case "ON", "OFF", "OPEN", "CLOSED", "TRUE", "FALSE":
		return false
	}
	last := words[len(words)-1]
	if len(words) > 1 {
		switch words[len(words)-2] + last {
		case "apikey", "accesskey", "privatekey", "secretkey", "appkey", "userkey", "localkey", "servicekey",
			"pincode", "accesscode", "doorcode", "lockcode", "alarmcode", "pinneeded":
			return true
		}
	}
	switch last {
	case "pass", "pwd", "pw", "pin", "psk", "auth", "authorization", "credential", "credentials", "cookie", "secrets":
		return true
	case "key", "sig", "signature":
		return looksRandom(value)
	}
	for _, ending := range []string{"password", "passwd", "passwort", "passphrase", "passcode", "secret", "token", "apikey"} {
		if strings.HasSuffix(last, ending) {
			return true
		}
	}
	return false
}

// split returns the words of a name in camelCase, snake_case or the like, in lower case.
func split(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// looksRandom tells a generated key from a name: it is long, and keeps
// changing between digits, small letters and capitals.
func looksRandom(text string) bool {
	changes, previous := 0, 0
	for _, r := range text {
		class := 0
		switch {
		case unicode.IsDigit(r):
			class = 1
		case unicode.IsUpper(r):
			class = 2
		case unicode.IsLower(r):
			class = 3
		}
		if class != 0 && previous != 0 && class != previous && (previous != 2 || class != 3) {
			changes++
		}
		previous = class
	}
	return len(text) >= 16 && changes >= 5
}

// A pattern finds secrets in text. Its last group is the secret, unless test
// says otherwise, given all the groups.
type pattern struct {
	re   *regexp.Regexp
	test func(groups []string) bool
}

var patterns = sync.OnceValue(func() []pattern {
	named := func(groups []string) bool { return isSecret(groups[1], groups[2]) }
	const assigns = `([A-Za-z_][\w-]*)["']?[ \t]*(?:=>?|:|->)[ \t]*`
	return []pattern{
		{re: regexp.MustCompile(`://([^\s/:@"']+:[^\s/"']+)@`)},
		{re: regexp.MustCompile(`/with/key/([\w-]+)`)},
		{re: regexp.MustCompile(`\b(oh\.[A-Za-z0-9]+\.[A-Za-z0-9]{16,})`)},
		{re: regexp.MustCompile(`\b(eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*)`)},
		{re: regexp.MustCompile(`(?i)\b(?:Bearer|Basic) +([\w.~+/-]{8,}=*)`), test: func(groups []string) bool {
			return strings.ContainsAny(groups[1], "0123456789=") || looksRandom(groups[1])
		}},
		{re: regexp.MustCompile(`(?:sshpass["', ]+-p|--password|--token)["', =]+([^\s"'\\]+)`)},
		{re: regexp.MustCompile(`[ "'](?:-u|--user)["', ]+([^\s"':]+:[^\s"'\\]+)`)},
		{regexp.MustCompile(`[?&;"' ]([A-Za-z_][\w-]*)=([\w%.~+/:!*@-]+)`), func(groups []string) bool {
			// After a space this may be code, in which the value is a variable.
			return named(groups) && (groups[0][0] != ' ' || looksRandom(groups[2]))
		}},
		{regexp.MustCompile(assigns + `"((?:[^"\\\n]|\\.)+)"`), named},
		{regexp.MustCompile(assigns + `'((?:[^'\\\n]|\\.)+)'`), named},
		{regexp.MustCompile(assigns + "`([^`\n]+)`"), named},
		{regexp.MustCompile(`(\w+)\\" *: *\\"([^"\\\n]+)\\"`), named}, // JSON inside a string
		{regexp.MustCompile(`(?i)["'](X-[\w-]+|Authorization|api-?key)["'] *, *["']([^"'\n]+)["']`), named},
		{regexp.MustCompile(`["'](X-[\w-]+): *([^\s"'\\]+)`), named},
	}
})

var urlPatterns = sync.OnceValues(func() (address, part *regexp.Regexp) {
	return regexp.MustCompile(`https?://[^\s"'/]+(/[^\s"'\\]*)`), regexp.MustCompile(`([\w:-]{16,})`)
})

// Text redacts the passwords, keys and tokens in a script or other text. It
// keeps the quotes and the lines, so that the script still parses.
func Text(text string) string {
	if len(text) < len("pw=x") || !strings.ContainsAny(text, ":=>/ ,.") {
		return text
	}
	for _, p := range patterns() {
		text = replace(p.re, text, func(groups []string) string {
			if p.test == nil || p.test(groups) {
				return Redacted
			}
			return groups[len(groups)-1]
		})
	}
	// Webhooks and bridges put their key anywhere in the address.
	address, part := urlPatterns()
	return replace(address, text, func(groups []string) string {
		return part.ReplaceAllStringFunc(groups[1], func(word string) string {
			if looksRandom(word) {
				return Redacted
			}
			return word
		})
	})
}

// replace substitutes the last group of each match.
func replace(re *regexp.Regexp, text string, with func(groups []string) string) string {
	var out strings.Builder
	done := 0
	for _, match := range re.FindAllStringSubmatchIndex(text, -1) {
		groups := make([]string, len(match)/2)
		for i := range groups {
			groups[i] = text[match[2*i]:match[2*i+1]]
		}
		out.WriteString(text[done:match[len(match)-2]])
		out.WriteString(with(groups))
		done = match[len(match)-1]
	}
	return out.String() + text[done:]
}
