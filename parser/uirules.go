package parser

import (
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/uirules"
)

func init() {
	frontEnds = append(frontEnds, frontEnd{
		shares:     []string{".json", ".yaml", ".yml"},
		recognises: func(f File) bool { return uirules.Recognises(f.Path, f.Text) },
		read:       func(f File) front.Document { return uirules.Read(f.Path, f.Text) },
	})
}
