package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
)

var program = []file{{"iotseer", []byte("code"), 0o755}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheProgramStaysRunnableInATarball(t *testing.T) {
	r := tar.NewReader(must(gzip.NewReader(bytes.NewReader(must(packTarGz("top", program))))))
	header := must(r.Next())
	if data := must(io.ReadAll(r)); header.Name != "top/iotseer" || header.Mode != 0o755 || string(data) != "code" {
		t.Errorf("got %+v holding %q", header, data)
	}
}

func TestAZipHoldsOneFolder(t *testing.T) {
	archive := must(packZip("top", program))
	r := must(zip.NewReader(bytes.NewReader(archive), int64(len(archive))))
	if data := must(fs.ReadFile(r, "top/iotseer")); string(data) != "code" {
		t.Errorf("got %q", data)
	}
}

func TestTargets(t *testing.T) {
	env := must(choose([]string{"linux-armv7"}))[0].env()
	if want := []string{"CGO_ENABLED=0", "GOOS=linux", "GOARCH=arm", "GOARM=7"}; !slices.Equal(env[len(env)-4:], want) {
		t.Errorf("got %v", env[len(env)-4:])
	}
	if _, err := choose([]string{"pi"}); err == nil || !strings.Contains(err.Error(), "linux-arm64") {
		t.Errorf("got %v, want a list of the targets", err)
	}
}
