package parser

import (
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/openhabdsl"
)

func init() {
	frontEnds = append(frontEnds,
		frontEnd{
			owns:       []string{".rules"},
			shares:     []string{".txt", ""},
			recognises: func(f File) bool { return openhabdsl.HoldsRules(f.Text) },
			read:       func(f File) front.Document { return openhabdsl.ReadRules(f.Path, f.Text) },
		},
		frontEnd{owns: []string{".items"}, read: func(f File) front.Document { return openhabdsl.ReadItems(f.Path, f.Text) }},
		frontEnd{owns: []string{".script"}, read: func(f File) front.Document { return openhabdsl.ReadScript(f.Path, f.Text) }},
	)
}
