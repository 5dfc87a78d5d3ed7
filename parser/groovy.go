package parser

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/groovy"
)

func init() {
	frontEnds = append(frontEnds, frontEnd{
		shares:     []string{".groovy", ".src", ".txt", ""},
		recognises: func(file File) bool { return groovy.Recognise(file.Text) },
		read: func(file File) front.Document {
			return front.Document{Apps: []model.App{groovy.Read(file.Path, file.Text)}}
		},
	})
}
