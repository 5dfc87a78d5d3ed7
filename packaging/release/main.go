// Command release builds an archive of IoTSeer for each platform, and a list of
// their checksums. Run it from the top of the repository:
//
//	go run ./packaging/release [-version v1.2.3] [-out dist] [TARGET…]
//
// The same commit and Go release give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const mainPackage = "./cmd/iotseer"

// target is a platform, named as in its archive.
type target struct{ os, arch string }

func (t target) String() string { return t.os + "-" + t.arch }

var targets = []target{
	{"linux", "amd64"}, {"linux", "arm64"}, {"linux", "armv7"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"windows", "amd64"},
}

// env returns the environment in which Go builds a static binary for the target.
func (t target) env() []string {
	arch, arm, _ := strings.Cut(t.arch, "v")
	return append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.os, "GOARCH="+arch, "GOARM="+arm)
}

func main() {
	version := flag.String("version", "", "version to stamp (default: from git describe)")
	out := flag.String("out", "dist", "folder for the archives")
	flag.Parse()
	if err := release(*version, *out, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, out string, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if _, err := os.Stat(mainPackage); err != nil {
		return errors.New("run this from the top of the repository")
	}
	if version == "" {
		described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return fmt.Errorf("%w; give the version with -version", err)
		}
		version = strings.TrimSpace(string(described))
	}
	if strings.ContainsAny(version, " /\\\"'") {
		return fmt.Errorf("the version %q cannot be part of a file's name", version)
	}
	common, err := commonFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, t := range chosen {
		name, archive, err := build(t, version, common)
		if err == nil {
			err = os.WriteFile(filepath.Join(out, name), archive, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Printf("%s  %.1f MB\n", filepath.Join(out, name), float64(len(archive))/1e6)
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o644)
}

func choose(names []string) ([]target, error) {
	if len(names) == 0 {
		return targets, nil
	}
	var chosen []target
	for _, name := range names {
		i := slices.IndexFunc(targets, func(t target) bool { return t.String() == name })
		if i < 0 {
			return nil, fmt.Errorf("unknown target %q; choose from %v", name, targets)
		}
		chosen = append(chosen, targets[i])
	}
	return chosen, nil
}

// build returns the name and the content of a target's archive.
func build(t target, version string, common []file) (name string, archive []byte, err error) {
	own, err := targetFiles(t, version)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("iotseer-%s-%s", version, t)
	pack, extension := packTarGz, ".tar.gz"
	if t.os == "windows" {
		pack, extension = packZip, ".zip"
	}
	archive, err = pack(folder, slices.Concat(own, common))
	return folder + extension, archive, err
}

// output runs a program and returns what it prints. A nil env is this process's.
func output(env []string, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = env, os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", program, args[0], err)
	}
	return printed, nil
}
