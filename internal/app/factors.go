package app

import (
	"context"

	"github.com/tollgate-id/tollgate/internal/signin"
)

type factorsServices struct {
	SecondFactor signin.SecondFactor
}

type noFactors struct{}

func (noFactors) Challenge(context.Context, signin.Proof, signin.Destination) (string, error) {
	return "", nil
}

func (a *App) wireFactors() error {
	a.SecondFactor = noFactors{}
	return nil
}
