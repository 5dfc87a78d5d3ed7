package snapshot

import (
	"strings"
	"testing"
)

func TestSecretsAreRedactedAndCodeIsKept(t *testing.T) {
	for text, want := range map[string]string{
		`val apiToken = "abc"`:                            `val apiToken = "REDACTED"`,
		`const o = {password: 'abc'}`:                     `const o = {password: 'REDACTED'}`,
		`get("http://me:abc@cam.example/snap")`:           `get("http://REDACTED@cam.example/snap")`,
		`get("https://x.example/a?token=abc&on=1")`:       `get("https://x.example/a?token=REDACTED&on=1")`,
		`post("https://x.example/e/with/key/abc")`:        `post("https://x.example/e/with/key/REDACTED")`,
		`post("https://x.example/hook/a1B2c3D4e5F6g7H8")`: `post("https://x.example/hook/REDACTED")`,
		`h.put("Authorization", "Bearer abc12345")`:       `h.put("Authorization", "REDACTED")`,
		`exec("curl -u me:abc x")`:                        `exec("curl -u REDACTED x")`,
		`if (Token_Reader.state == "abc") x = 1`:          "",
		`if (password == "") Door_Pin.sendCommand(ON)`:    "",
		`val key = "Living_Room_Temperature"`:             "",
	} {
		if want == "" {
			want = text
		}
		if got := Text(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestJSONDropsSecretFields(t *testing.T) {
	got, err := JSON(Object{"b": Object{"apiKey": "x", "itemName": "Pin"}, "a": []any{Object{"name": "password", "value": "x"}}})
	if want := `{"a":[{"name":"password"}],"b":{"itemName":"Pin"}}`; err != nil || strings.Join(strings.Fields(string(got)), "") != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestFileNamesAreSafeAndDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, name := range []string{"porch", "../porch", "a/b", `a\b`, "", "con", "COM1", strings.Repeat("x", 300), strings.Repeat("x", 301)} {
		got := FileName(name)
		if seen[got] || strings.ContainsAny(got, `./\`) || len(got) > 60 || (got == name) != (name == "porch") {
			t.Errorf("%q became %q", name, got)
		}
		seen[got] = true
	}
}
