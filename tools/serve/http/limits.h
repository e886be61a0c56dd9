#pragma once

// The limits on a client (docs/server.md, "Limits" and "Slow clients").

#include "base/units.h"

namespace ingot::http {

inline constexpr size_t kMaxUrlBytes = kMiB;
// Of a path, a header, the size line of a chunk, and all trailers together.
inline constexpr size_t kMaxLineBytes = 8 * kKiB;
inline constexpr size_t kMaxHeaderBytes = 32 * kKiB;  // All of a request's together.
inline constexpr size_t kMaxHeaders = 100;
inline constexpr size_t kMaxBodyBytes = 16 * kMiB;

// For the whole of a request to arrive, and for the client to take one piece of the answer.
inline constexpr double kTransferSeconds = 60;
// Between the requests of a connection.
inline constexpr int kIdleSeconds = 15;
// For the requests in hand to end, once the server is asked to stop.
inline constexpr double kGraceSeconds = 2;
// A client's lag is the time that the server has waited for it to read the current answer, less a
// second for each this many bytes that it has read.
inline constexpr double kPromptBytesPerSecond = kMiB;

// What a connection holds without taking it from the account: two stacks, a request of ordinary
// size and a piece of the answer.
inline constexpr uint64_t kConnectionBytes = 96 * kKiB;

}  // namespace ingot::http
