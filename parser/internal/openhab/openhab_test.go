package openhab

import (
	"testing"
	"time"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
)

func TestCronEvery(t *testing.T) {
	for expression, want := range map[string]time.Duration{
		"0 0 7 * * ?":           0,
		"* * * * * ?":           time.Second,
		"0/15 * * * * ?":        15 * time.Second,
		"0 */5 * * * ?":         5 * time.Minute,
		"0 0,20,50 8 * * ? *":   20 * time.Minute,
		"0 30 * ? * MON-FRI":    time.Hour,
		"0 0 22-4/2 * * ?":      2 * time.Hour,
		"0 0 6,18 * * ?":        12 * time.Hour,
		"@hourly":               time.Hour,
		"0 0/0 * * * ?":         0,
		"0 61 * * * ?":          0,
		"every five minutes ok": 0,
	} {
		if got := CronEvery(expression); got != want {
			t.Errorf("%q: got %v, want %v", expression, got, want)
		}
	}
}

func TestExpire(t *testing.T) {
	for _, tc := range []struct {
		value   string
		config  map[string]string
		seconds float64
		kind    model.CommandKind
		result  model.Value
	}{
		{"40m,command=OFF", nil, 2400, model.Send, model.Text("OFF")},
		{"1h 5m 30s, state=0", nil, 3930, model.Update, model.Number(0)},
		{"2 hours,CLOSED", nil, 7200, model.Update, model.Text("CLOSED")},
		{"PT1M30S", nil, 90, model.Update, model.Null()},
		{"", map[string]string{"duration": "500ms", "command": "ON"}, 0.5, model.Send, model.Text("ON")},
	} {
		app, err := Expire(front.Item{Name: "Fan"}, tc.value, tc.config, model.Position{})
		if err != nil {
			t.Fatal(err)
		}
		restart, outcome := app.Rules[0].Commands[1], app.Rules[1].Commands[0]
		if !app.Implicit || restart.Delay.Value.Number != tc.seconds || outcome.Kind != tc.kind || outcome.Value.Value != tc.result {
			t.Errorf("%q: got %v after %v s, of kind %v", tc.value, outcome.Value, restart.Delay, outcome.Kind)
		}
	}
	for _, value := range []string{"", "soon", "5", "5 parsecs,OFF"} {
		if _, err := Expire(front.Item{Name: "Fan"}, value, nil, model.Position{}); err == nil {
			t.Errorf("%q: got no error", value)
		}
	}
}

func TestTimeBetweenWrapsAtMidnight(t *testing.T) {
	if got, _ := TimeBetween("22:00", "6:30"); got.String() != "time_of_day >= 79200 or time_of_day < 23400" {
		t.Errorf("got %v", got)
	}
}
