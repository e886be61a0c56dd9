#pragma once

// What a client may not pass (docs/server.md, "Limits").

#include "base/units.h"

namespace ingot::http {

inline constexpr size_t kMaxUrlBytes = kMiB;
inline constexpr size_t kMaxHeaderBytes = 32 * kKiB;  // All of a request's together.
inline constexpr size_t kMaxHeaders = 100;
inline constexpr size_t kMaxBodyBytes = 16 * kMiB;

// For the whole of a request to arrive, and for the client to take one piece of the answer.
inline constexpr double kTransferSeconds = 60;
// Between the requests of a connection.
inline constexpr int kIdleSeconds = 15;
// For the requests in hand to end, once the server is asked to stop.
inline constexpr double kGraceSeconds = 2;

// What a connection holds without taking it from the account: two threads, a request of ordinary
// size and a piece of the answer.
inline constexpr uint64_t kConnectionBytes = 96 * kKiB;

}  // namespace ingot::http
