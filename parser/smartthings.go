package parser

import (
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
	"github.com/iotseer/iotseer/parser/internal/strules"
)

func init() {
	frontEnds = append(frontEnds, frontEnd{
		shares: []string{".json", ".yaml", ".yml", ".js", ".txt", ".src", ""},
		recognises: func(f File) bool {
			isYAML := extension(f.Path) == ".yaml" || extension(f.Path) == ".yml"
			return (isYAML || jsondoc.MeantAsJSON(f.Path, f.Text)) && strules.Recognises(f.Path, f.Text)
		},
		read: func(f File) front.Document { return strules.Read(f.Path, f.Text) },
	})
}
