package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"sync"
)

const (
	headerSize     = 16
	maxMessageSize = 48 << 20
	opMsg          = 2013
	moreToCome     = 1 << 1
)

// serialRelay lets one command through at a time. FerretDB 1.x does not make a
// conditional write atomic; this restores MongoDB's guarantee for one command,
// and leaves the races between commands in place.
type serialRelay struct {
	backend string
	turn    sync.Mutex
}

func (r *serialRelay) serve(ctx context.Context, listener net.Listener) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		go r.relay(ctx, client)
	}
}

func (r *serialRelay) relay(ctx context.Context, client net.Conn) {
	defer func() { _ = client.Close() }()
	server, err := new(net.Dialer).DialContext(ctx, "tcp", r.backend)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()

	for {
		request, err := readMessage(client)
		if err != nil {
			return
		}
		reply, err := r.exchange(server, request)
		if err != nil {
			return
		}
		if !expectsReply(request) {
			continue
		}
		if _, err := client.Write(mendDuplicateKey(reply)); err != nil {
			return
		}
	}
}

// exchange always reads a reply, because FerretDB sends one even when the client wants none.
func (r *serialRelay) exchange(server net.Conn, request []byte) ([]byte, error) {
	r.turn.Lock()
	defer r.turn.Unlock()
	if _, err := server.Write(request); err != nil {
		return nil, fmt.Errorf("forward a command: %w", err)
	}
	return readMessage(server)
}

// mendDuplicateKey gives an update that breaks a unique index MongoDB's error
// code, 11000, where FerretDB reports an internal error, 1.
func mendDuplicateKey(reply []byte) []byte {
	if !bytes.Contains(reply, []byte("UNIQUE constraint failed")) {
		return reply
	}
	code := func(value uint32) []byte { return binary.LittleEndian.AppendUint32([]byte("\x10code\x00"), value) }
	return bytes.Replace(reply, code(1), code(11000), 1)
}

func expectsReply(message []byte) bool {
	isOpMsg := binary.LittleEndian.Uint32(message[12:]) == opMsg
	return !isOpMsg || message[headerSize]&moreToCome == 0
}

func readMessage(conn net.Conn) ([]byte, error) {
	var prefix [4]byte
	if _, err := io.ReadFull(conn, prefix[:]); err != nil {
		return nil, fmt.Errorf("read a message's length: %w", err)
	}
	size := binary.LittleEndian.Uint32(prefix[:])
	if size <= headerSize || size > maxMessageSize {
		return nil, fmt.Errorf("a message cannot have %d bytes", size)
	}
	message := make([]byte, size)
	copy(message, prefix[:])
	if _, err := io.ReadFull(conn, message[len(prefix):]); err != nil {
		return nil, fmt.Errorf("read a message: %w", err)
	}
	return message, nil
}
