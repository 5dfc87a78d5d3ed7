package parser

import (
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/openhabjs"
	"github.com/iotseer/iotseer/parser/internal/otherscripts"
)

func init() {
	frontEnds = append(frontEnds, frontEnd{
		shares:     []string{".js", ".mjs", ".cjs", ".nashornjs"},
		recognises: func(f File) bool { return openhabjs.Recognises(f.Path, f.Text) },
		read:       func(f File) front.Document { return openhabjs.Read(f.Path, f.Text) },
	}, frontEnd{
		shares:     []string{".py", ".rb", ".groovy"},
		recognises: func(f File) bool { return otherscripts.Recognises(f.Path, f.Text) },
		read:       func(f File) front.Document { return otherscripts.Read(f.Path, f.Text) },
	})
}
