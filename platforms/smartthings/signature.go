package smartthings

import (
	"context"
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

const (
	maxSkew = 5 * time.Minute
	keyLife = 24 * time.Hour
)

var errForged = errors.New("the delivery is not from SmartThings, or is not new")

// verifier checks the HTTP signatures on deliveries.
type verifier struct {
	keyServer *api.Client
	fetches   *rate.Limiter // anyone can send a key's name, so looking names up is rationed

	mu   sync.Mutex
	keys map[string]signingKey
}

type signingKey struct {
	public *rsa.PublicKey
	until  time.Time
}

// verify returns the signature of a delivery whose body, date and path SmartThings signed.
func (v *verifier) verify(r *http.Request, body []byte) ([]byte, error) {
	fields := signatureFields(r.Header.Get("Authorization"))
	signed := strings.Fields(fields["headers"])
	signature, err := base64.StdEncoding.DecodeString(fields["signature"])
	if err != nil || fields["algorithm"] != "rsa-sha256" || !plainPath(fields["keyId"]) ||
		!slices.Contains(signed, "(request-target)") || !slices.Contains(signed, "digest") || !slices.Contains(signed, "date") {
		return nil, errForged
	}
	bodySum := sha256.Sum256(body)
	if r.Header.Get("Digest") != "SHA256="+base64.StdEncoding.EncodeToString(bodySum[:]) {
		return nil, errForged
	}
	sent, err := time.Parse(time.RFC1123, r.Header.Get("Date")) // it ends in UTC, which http.ParseTime refuses
	if err != nil || v.keyServer.Timing.Now().Sub(sent).Abs() > maxSkew {
		return nil, errForged
	}
	key, err := v.key(r.Context(), fields["keyId"])
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256([]byte(signedText(r, signed)))
	if rsa.VerifyPKCS1v15(key, crypto.SHA256, sum[:], signature) != nil {
		return nil, errForged
	}
	return signature, nil
}

func signatureFields(header string) map[string]string {
	fields := map[string]string{}
	if list, ok := strings.CutPrefix(header, "Signature "); ok {
		for field := range strings.SplitSeq(list, ",") {
			name, value, _ := strings.Cut(strings.TrimSpace(field), "=")
			fields[name] = strings.Trim(value, `"`)
		}
	}
	return fields
}

func signedText(r *http.Request, names []string) string {
	lines := make([]string, len(names))
	for i, name := range names {
		value := r.Header.Get(name)
		if name == "(request-target)" {
			value = strings.ToLower(r.Method) + " " + r.RequestURI // as sent, whatever prefix a router took off
		}
		lines[i] = name + ": " + value
	}
	return strings.Join(lines, "\n")
}

// plainPath reports whether an untrusted key id can only name a path on the key server.
func plainPath(id string) bool {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/:_-"
	return strings.HasPrefix(id, "/") && !strings.Contains(id, "//") && len(id) <= 200 && strings.Trim(id, allowed) == ""
}

func (v *verifier) key(ctx context.Context, id string) (*rsa.PublicKey, error) {
	now := v.keyServer.Timing.Now()
	v.mu.Lock()
	key := v.keys[id]
	v.mu.Unlock()
	if now.Before(key.until) {
		return key.public, nil
	}
	if !v.fetches.AllowN(now, 1) {
		return nil, platforms.ErrTryAgain
	}
	reply, err := v.keyServer.Do(ctx, api.Request{Path: id, Header: map[string]string{"Accept": "*/*"}, Anonymous: true, Once: true})
	if err != nil {
		return nil, err
	}
	if key, err = parseKey(reply.Body, now); err != nil {
		return nil, err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.keys[id] = key
	return key.public, nil
}

func parseKey(pemText []byte, now time.Time) (signingKey, error) {
	block, _ := pem.Decode(pemText)
	if block == nil {
		return signingKey{}, errForged
	}
	certificate, err := x509.ParseCertificate(block.Bytes)
	if err != nil {
		return signingKey{}, errForged
	}
	public, isRSA := certificate.PublicKey.(*rsa.PublicKey)
	if !isRSA || now.After(certificate.NotAfter) {
		return signingKey{}, errForged
	}
	return signingKey{public: public, until: now.Add(min(keyLife, certificate.NotAfter.Sub(now)))}, nil
}
