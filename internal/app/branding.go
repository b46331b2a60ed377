package app

import (
	"errors"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
)

// checkBranding lets the doctor find what would stop a start, with no store at hand.
func checkBranding(settings *config.Config) error {
	face, err := brand.Load(settings.Name, settings.Branding)
	if err != nil {
		return err
	}
	settings.Warnings = append(settings.Warnings, face.Warnings()...)
	return errors.Join(web.CheckTemplates(face), mail.CheckTemplates(face))
}
