package services

import (
	"context"
	"encoding/binary"
	"io"
	"net"
	"sync"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// MongoTap notes the commands that pass it on the wire.
type MongoTap struct {
	mu       sync.Mutex
	commands []MongoCommand
}

// MongoCommand is a command on a collection. Handshakes and pings are not.
type MongoCommand struct {
	Name, Collection string
	Body             bson.Raw
}

// TapMongo puts a tap in front of a mongodb:// URL with one host and no TLS, and returns the URL that leads through it.
func TapMongo(t testing.TB, serverURL string) (string, *MongoTap) {
	t.Helper()
	tap, listener := &MongoTap{}, listen(t)
	t.Cleanup(func() { _ = listener.Close() })
	tapped, target := reroute(t, serverURL, func(string) string { return listener.Addr().String() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go tap.forward(client, target)
		}
	}()
	return tapped, tap
}

// Take returns the commands since the last call.
func (m *MongoTap) Take() []MongoCommand {
	m.mu.Lock()
	defer m.mu.Unlock()
	taken := m.commands
	m.commands = nil
	return taken
}

func (m *MongoTap) forward(client net.Conn, target string) {
	defer func() { _ = client.Close() }()
	server, err := new(net.Dialer).DialContext(context.Background(), "tcp", target)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()
	go func() { _, _ = io.Copy(client, server) }()
	for {
		message := make([]byte, 4)
		if _, err := io.ReadFull(client, message); err != nil {
			return
		}
		message = append(message, make([]byte, binary.LittleEndian.Uint32(message)-4)...)
		if _, err := io.ReadFull(client, message[4:]); err != nil {
			return
		}
		m.note(message)
		if _, err := server.Write(message); err != nil {
			return
		}
	}
}

// note relies on the driver putting an OP_MSG's body first, after the header, the flags and the section's kind.
func (m *MongoTap) note(message []byte) {
	const opMsg, bodyStart = 2013, 16 + 4 + 1
	if binary.LittleEndian.Uint32(message[12:]) != opMsg {
		return
	}
	body := bson.Raw(message[bodyStart:])
	first := body.Index(0)
	if collection, named := first.Value().StringValueOK(); named {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.commands = append(m.commands, MongoCommand{Name: first.Key(), Collection: collection, Body: body})
	}
}
