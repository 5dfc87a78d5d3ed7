package parser

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// frontEnd reads one language or file format.
type frontEnd struct {
	// owns lists the extensions that need no look at the content, in lower
	// case with their dot.
	owns []string
	// shares lists the extensions of files that are its own if recognises says
	// so; "" stands for no extension.
	shares     []string
	recognises func(File) bool
	read       func(File) front.Document
}

// frontEnds holds every front end; each adds itself from its own file.
var frontEnds []frontEnd

// Candidate reports whether a file of that name may hold automations or
// devices, and so is worth opening.
func Candidate(filePath string) bool {
	ext := extension(filePath)
	return !isOffLimits(filePath) && slices.ContainsFunc(frontEnds, func(f frontEnd) bool {
		return slices.Contains(f.owns, ext) || slices.Contains(f.shares, ext)
	})
}

// isOffLimits reports whether a file is hidden, holds a hub's credentials, or is
// one of a hub's own back-ups, whose rules would be read twice.
func isOffLimits(filePath string) bool {
	name := strings.ToLower(baseName(filePath))
	return strings.HasPrefix(name, ".") || name == "users.json" || strings.Contains(name, "oauthclientservice") ||
		strings.Contains("/"+strings.ReplaceAll(filePath, `\`, "/"), "/jsondb/backup/")
}

func baseName(filePath string) string { return filePath[strings.LastIndexAny(filePath, `/\`)+1:] }

func extension(filePath string) string { return strings.ToLower(path.Ext(baseName(filePath))) }

// frontEndFor returns the front end that reads file, or nil.
func frontEndFor(file File) *frontEnd {
	ext := extension(file.Path)
	for i, f := range frontEnds {
		if slices.Contains(f.shares, ext) && f.recognises(file) {
			return &frontEnds[i]
		}
	}
	for i, f := range frontEnds {
		if slices.Contains(f.owns, ext) {
			return &frontEnds[i]
		}
	}
	return nil
}

// read returns what a file holds, or nil if it is in no language that we read.
func read(file File) (document *front.Document) {
	defer survive(file.Path, func(fault model.Unread) { document = &front.Document{Unread: []model.Unread{fault}} })
	if len(file.Text) > MaxFileBytes {
		reason := fmt.Sprintf("the file is larger than %d MB; split it", MaxFileBytes>>20)
		return &front.Document{Unread: []model.Unread{refusal(file.Path, reason)}}
	}
	f := frontEndFor(file)
	if f == nil {
		return nil
	}
	return new(f.read(file))
}

// analyse returns all the apps and faults of a file.
func analyse(filePath string, document *front.Document, home *front.Home) (apps []model.App, unread []model.Unread) {
	defer survive(filePath, func(fault model.Unread) { apps, unread = nil, []model.Unread{fault} })
	if document.Analyse != nil {
		apps, unread = document.Analyse(home)
	}
	apps, unread = slices.Concat(document.Apps, apps), slices.Concat(document.Unread, unread)
	if len(apps) > MaxAppsPerFile {
		reason := fmt.Sprintf("the file holds more than %d automations; split it", MaxAppsPerFile)
		return nil, []model.Unread{refusal(filePath, reason)}
	}
	return apps, unread
}

// survive, when deferred, reports a panic as a fault of one file.
func survive(filePath string, report func(model.Unread)) {
	if cause := recover(); cause != nil {
		report(refusal(filePath, fmt.Sprintf("a fault in IoTSeer stopped it reading this file (%v); please report it", cause)))
	}
}

func refusal(filePath, reason string) model.Unread {
	return model.Unread{Source: model.Position{File: filePath}, Reason: reason, HidesCommands: true}
}
