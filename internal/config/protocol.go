package config

// ProtocolSettings are the top-level keys of this topic.
type ProtocolSettings struct{}

func defaultProtocol() ProtocolSettings { return ProtocolSettings{} }

func (s *ProtocolSettings) completeProtocol() error { return nil }
