// Package snapshot turns what a platform returned into files that are safe to
// keep: the same bytes for the same home, with what looks secret taken out.
package snapshot

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
)

// Object is a decoded JSON object.
type Object = map[string]any

// JSON encodes v with sorted keys and without its secrets.
func JSON(v any) ([]byte, error) {
	plain, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(plain))
	decoder.UseNumber()
	var tree any
	if err := decoder.Decode(&tree); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(scrub(tree))
	return out.Bytes(), err
}

// Files encodes each value as the file folder/name.json.
func Files(folder string, values map[string]any) (map[string][]byte, error) {
	files := make(map[string][]byte, len(values))
	for name, value := range values {
		data, err := JSON(value)
		if err != nil {
			return nil, fmt.Errorf("encoding %s: %w", name, err)
		}
		files[folder+"/"+name+".json"] = data
	}
	return files, nil
}

// Walk calls visit on each object in a decoded tree, parents first.
func Walk(tree any, visit func(Object)) {
	switch tree := tree.(type) {
	case Object:
		visit(tree)
		for _, child := range tree {
			Walk(child, visit)
		}
	case []any:
		for _, child := range tree {
			Walk(child, visit)
		}
	}
}

// Digest is a short name for some content.
func Digest(content string) string {
	sum := sha256.Sum256([]byte(content))
	return fmt.Sprintf("%x", sum[:4])
}

// FileName makes a server's name for something into one path element that
// every operating system accepts. A name that had to change gains a digest.
func FileName(name string) string {
	const maxRunes = 48
	safe := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, name))
	stem := string(safe[:min(len(safe), maxRunes)])
	switch strings.TrimRight(strings.ToLower(stem), "0123456789") {
	case "", "con", "prn", "aux", "nul", "com", "lpt": // devices on Windows
	default:
		if stem == name {
			return name
		}
	}
	return stem + "-" + Digest(name)
}
