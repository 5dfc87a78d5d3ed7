package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// realHomes are public openHAB configurations, by their folders in the corpus.
var realHomes = []string{
	"kagux/openhab-conf", "ThomDietrich/openhab-config", "massimilianocasini/openhab4_casatenovo", "petrows/smarthome-openhab",
	"herwig-coder/openhab-config", "e33b1711/oh4_config", "Laffs2k5/openhab-config", "cyberkov/my-openhab-config/src",
}

// BenchmarkCheckRealHomes runs `iotseer check` on each home in a process of its
// own, so that start-up counts and the peak memory is that of one check.
func BenchmarkCheckRealHomes(b *testing.B) {
	root := os.Getenv("IOTSEER_CORPUS")
	if root == "" {
		b.Skip("set IOTSEER_CORPUS to run on real homes")
	}
	for _, folder := range realHomes {
		owner, _, _ := strings.Cut(folder, "/")
		b.Run(owner, func(b *testing.B) {
			var peakKB int64
			var cpu time.Duration
			var report []byte
			for b.Loop() {
				cmd := exec.CommandContext(b.Context(), "iotseer", "check", "--fail-on", "never")
				cmd.Dir = filepath.Join(root, folder)
				var err error
				if report, err = cmd.Output(); err != nil {
					b.Fatal(err)
				}
				if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
					peakKB = max(peakKB, int64(usage.Maxrss)) //nolint:unconvert // it has 32 bits on a Raspberry Pi
				}
				cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
			b.ReportMetric(float64(peakKB)/1024, "peak-MB")
			b.ReportMetric(float64(bytes.Count(report, []byte("\n"))), "report-lines")
		})
	}
}
