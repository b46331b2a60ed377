package app

type federationServices struct{}

func (a *App) wireFederation() error { return nil }
