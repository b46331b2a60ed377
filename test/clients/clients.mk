OAUTH2_PROXY_VERSION := v7.15.6
OAUTH2_PROXY := .cache/bin/oauth2-proxy-$(OAUTH2_PROXY_VERSION)/oauth2-proxy

ifeq ($(TOLLGATE_TEST_OAUTH2_PROXY),)
SETUP += $(OAUTH2_PROXY)
export TOLLGATE_TEST_OAUTH2_PROXY := $(abspath $(OAUTH2_PROXY))
endif

.cache/bin/oauth2-proxy-%/oauth2-proxy:
	GOBIN="$(abspath $(@D))" go install github.com/oauth2-proxy/oauth2-proxy/v7@$*
