package openhab

import (
	"bytes"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/iotseer/iotseer/platforms/internal/api"
)

// CertificateError reports a certificate that is neither signed by a known
// authority nor the pinned one. openHAB signs its own at its first start.
type CertificateError struct {
	Fingerprint string // of the certificate that was shown
	Pinned      bool   // another one was expected
}

func (e *CertificateError) Error() string {
	if e.Pinned {
		return "the server's certificate is not the pinned one; its SHA-256 fingerprint is " + e.Fingerprint
	}
	return "the server's certificate is not trusted; if it is yours, pin its SHA-256 fingerprint, " + e.Fingerprint
}

func newClient(config Config) (*api.Client, *tls.Config, error) {
	digits := strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(config.Fingerprint), "")), "sha256")
	pin, err := hex.DecodeString(strings.ReplaceAll(digits, ":", ""))
	if err != nil || len(pin) != sha256.Size && config.Fingerprint != "" {
		return nil, nil, errors.New("a certificate's fingerprint is its SHA-256: 64 hex digits, with or without colons")
	}
	// VerifyConnection takes the place of the usual check, so that a refusal can name the fingerprint.
	tlsConfig := &tls.Config{InsecureSkipVerify: true, MinVersion: tls.VersionTLS12}
	address := strings.TrimSuffix(strings.TrimRight(config.URL, "/ "), "/rest") // as copied from the API explorer
	client, err := api.New("openHAB", address, config.Timing, tlsConfig)
	if err != nil {
		return nil, nil, err
	}
	if len(pin) > 0 && client.Base.Scheme != "https" {
		return nil, nil, errors.New("a pinned certificate needs an https:// address; openHAB's is on port 8443")
	}
	tlsConfig.VerifyConnection = func(state tls.ConnectionState) error {
		return verify(state.PeerCertificates, client.Base.Hostname(), pin)
	}
	return client, tlsConfig, nil
}

func verify(chain []*x509.Certificate, host string, pin []byte) error {
	sum := sha256.Sum256(chain[0].Raw)
	if bytes.Equal(pin, sum[:]) {
		return nil
	}
	if len(pin) == 0 {
		options := x509.VerifyOptions{DNSName: host, Intermediates: x509.NewCertPool()}
		for _, certificate := range chain[1:] {
			options.Intermediates.AddCert(certificate)
		}
		if _, err := chain[0].Verify(options); err == nil {
			return nil
		}
	}
	fingerprint := strings.ReplaceAll(fmt.Sprintf("% X", sum), " ", ":")
	return &tls.CertificateVerificationError{
		UnverifiedCertificates: chain,
		Err:                    &CertificateError{Fingerprint: fingerprint, Pinned: len(pin) > 0},
	}
}
