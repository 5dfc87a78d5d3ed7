package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// file is one file of an archive.
type file struct {
	name string // with forward slashes
	data []byte
	mode fs.FileMode
}

// commonFiles returns what every archive holds: the manual, the examples and the completions.
func commonFiles() ([]file, error) {
	files, err := copied("LICENSE", "README.md", "docs", "examples")
	if err != nil {
		return nil, err
	}
	for _, c := range [][2]string{{"bash", "iotseer.bash"}, {"zsh", "_iotseer"}, {"fish", "iotseer.fish"}, {"powershell", "iotseer.ps1"}} {
		script, err := output(append(os.Environ(), "CGO_ENABLED=0"), "go", "run", "-trimpath", mainPackage, "completion", c[0])
		if err != nil {
			return nil, err
		}
		files = append(files, file{"completions/" + c[1], script, 0o644})
	}
	return files, nil
}

// copied returns the files at or under the paths, but for hidden ones and Go source.
func copied(paths ...string) (files []file, err error) {
	visit := func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case strings.HasPrefix(entry.Name(), "."), entry.IsDir(), path.Ext(name) == ".go":
			return nil
		}
		data, err := os.ReadFile(name)
		files = append(files, file{name, data, 0o644})
		return err
	}
	for _, root := range paths {
		if err := fs.WalkDir(os.DirFS("."), root, visit); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// targetFiles returns the program, the licences of all that is linked into it,
// and for Linux the systemd unit.
func targetFiles(t target, version string) ([]file, error) {
	scratch, err := os.MkdirTemp("", "iotseer-release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	program := file{name: "iotseer", mode: 0o755}
	if t.os == "windows" {
		program.name += ".exe"
	}
	built := filepath.Join(scratch, program.name)
	if _, err := output(t.env(), "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", "-s -w -X main.release="+version, "-o", built, mainPackage); err != nil {
		return nil, err
	}
	if program.data, err = os.ReadFile(built); err != nil {
		return nil, err
	}
	notices, err := licences(t)
	if err != nil {
		return nil, err
	}
	files := []file{program, {"THIRD-PARTY-LICENSES", notices, 0o644}}
	if t.os != "linux" {
		return files, nil
	}
	unit, err := os.ReadFile("packaging/iotseer.service")
	return append(files, file{"iotseer.service", unit, 0o644}), err
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

func licences(t target) ([]byte, error) {
	const format = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}{{"\t"}}{{.Dir}}{{end}}{{end}}{{if eq .ImportPath "runtime"}}Go{{"\t"}}{{.Root}}{{end}}`
	listed, err := output(t.env(), "go", "list", "-deps", "-f", format, mainPackage)
	if err != nil {
		return nil, err
	}
	var notices []byte
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(listed)))) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), "\t")
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, fmt.Errorf("the licence of %s: %w", module, err)
		}
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			if err != nil {
				return nil, err
			}
			notices = fmt.Appendf(notices, "==== %s: %s\n\n%s\n", module, entry.Name(), text)
		}
	}
	return notices, nil
}
