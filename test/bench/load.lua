-- The load for wrk. Arguments: mode, file of lines, content type, Authorization header.
--   cycle    posts the lines in turn
--   bearer   sends the lines in turn as bearer credentials, with no body
--   numbered posts them in turn, with %d replaced by a number that never repeats
--   chain    treats the lines as refresh tokens, and posts each one that comes back
--   code     treats the lines as session cookies, gets a code with each, and redeems the codes that come back
local mode, lines, at, count = nil, {}, 0, 0
local codes, began, worker = {}, nil, nil
first_pass, id_tokens = 0, 0

local ffi = require("ffi")
ffi.cdef("typedef struct { long seconds, micros; } moment; int gettimeofday(moment *, void *);")
local function now()
  local moment = ffi.new("moment")
  ffi.C.gettimeofday(moment, nil)
  return tonumber(moment.seconds) * 1e6 + tonumber(moment.micros) % 2 ^ 32
end

local callback = "&redirect_uri=https://app.example.com/callback"
local authorize = "/oauth2/authorize?response_type=code&client_id=dashboard&scope=openid%20profile%20email&state=0123456789&nonce=0123456789"
  .. "&code_challenge_method=S256&code_challenge=7w_YNF9DSfIdPf_pRjSq646_kPr-2-o9NAl16JGghdM" .. callback
local redeem = "grant_type=authorization_code&code_verifier=" .. ("v"):rep(43) .. callback .. "&code="

function setup(thread) worker = thread end

function init(args)
  mode = args[1]
  wrk.method = "POST"
  wrk.headers["Content-Type"] = args[3]
  wrk.headers["Authorization"] = args[4]
  for line in io.lines(args[2]) do
    count = count + 1
    if mode == "bearer" then
      wrk.headers["Authorization"] = "Bearer " .. line
      line = wrk.format(nil, nil, nil, "")
    elseif mode == "cycle" then
      line = wrk.format(nil, nil, nil, line)
    end
    lines[count] = line
  end
  if mode == "chain" then
    response = function(_, _, body)
      count = count + 1
      lines[count] = body:match('"refresh_token":"([^"]+)"')
    end
  elseif mode == "code" then
    response = function(_, headers, body)
      if headers["Location"] then codes[#codes + 1] = headers["Location"]:match("[?&]code=([^&]+)") end
      if body:find('"id_token"', 1, true) then id_tokens = id_tokens + 1 end
    end
  end
end

function request()
  if #codes > 0 then
    return wrk.format(nil, nil, nil, redeem .. table.remove(codes))
  end
  at = at + 1
  -- wrk makes one request beforehand, which it does not send.
  if at == 2 then began = now() elseif at == count + 1 and began then first_pass = now() - began end
  if mode == "cycle" or mode == "bearer" then
    return lines[at % count + 1]
  elseif mode == "code" then
    return wrk.format("GET", authorize, {Host = wrk.headers["Host"], Cookie = "__Host-tollgate_session=" .. lines[at % count + 1]})
  elseif mode == "numbered" then
    return wrk.format(nil, nil, nil, lines[at % count + 1]:format(at))
  end
  return wrk.format(nil, nil, nil, "grant_type=refresh_token&refresh_token=" .. (lines[at] or ""))
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format('RESULT {"requests":%d,"microseconds":%d,"bytes":%d,"errors":%d,"p99":%d,"firstPass":%d,"idTokens":%d}\n',
    summary.requests, summary.duration, summary.bytes, e.connect + e.read + e.write + e.status + e.timeout, latency:percentile(99),
    worker:get("first_pass"), worker:get("id_tokens")))
end
