package home

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/internal/genhome"
)

func BenchmarkLoad(b *testing.B) {
	for _, rules := range []int{100, 1000} {
		dir := genhome.Large(1, genhome.Size{Rules: rules, Devices: rules / 2, Spanning: true}).Dir(b)
		b.Run(fmt.Sprint(rules, " rules"), func(b *testing.B) {
			for b.Loop() {
				if _, err := Load(dir, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkReloadAfterOneEdit(b *testing.B) {
	paper := filepath.Join("..", "..", "examples", "paper-house")
	large := genhome.Large(1, genhome.Size{Rules: 1000, Devices: 500, Spanning: true}).Dir(b)
	for _, c := range []struct{ name, dir, file, before, after string }{
		{"paper house/distance", paper, "home.yaml", "{Vacuum: 0.6", "{Vacuum: 0.6%d"},
		{"paper house/rule", paper, "rules/light.rules", "> 50", "> 50.%d"},
		{"1000 rules/distance", large, "home.yaml", " m}\n", "%d m}\n"},
		{"1000 rules/rule", large, "rules/room_1.rules", "plusSeconds(", "plusSeconds(1%d"},
	} {
		text := mustLoad(b, c.dir, Options{}).Texts[c.file]
		if !strings.Contains(text, c.before) {
			b.Fatalf("%s has no %q", c.file, c.before)
		}
		b.Run(c.name, func(b *testing.B) {
			options := Options{Cache: &Cache{}}
			mustLoad(b, c.dir, options)
			for i := 0; b.Loop(); i++ {
				options.Overlay = map[string][]byte{c.file: []byte(strings.Replace(text, c.before, fmt.Sprintf(c.after, i), 1))}
				if _, err := Load(c.dir, options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
