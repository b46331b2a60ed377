package app

type protocolServices struct{}

func (a *App) wireProtocol() error { return nil }
