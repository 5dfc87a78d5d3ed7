package parser

import (
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/ifttt"
	"github.com/iotseer/iotseer/parser/internal/routine"
)

func init() {
	frontEnds = append(frontEnds, frontEnd{
		owns:       []string{".ifttt", ".routine", ".routines"},
		shares:     []string{".txt"},
		recognises: func(f File) bool { return routine.Recognises(f.Text) },
		read: func(f File) front.Document {
			return front.Document{Apps: routine.Read(f.Path, f.Text, extension(f.Path) == ".ifttt")}
		},
	}, frontEnd{
		shares:     []string{".json", ".jsonl", ".ifttt", ".txt"},
		recognises: func(f File) bool { return ifttt.Recognises(f.Path, f.Text) },
		read: func(f File) front.Document {
			apps, unread := ifttt.ReadJSON(f.Path, f.Text, routine.ReadSentence)
			return front.Document{Apps: apps, Unread: unread}
		},
	})
}
