#pragma once

// The size and time limits of the HTTP server (docs/server.md, "Limits" and "Slow clients").

#include "base/units.h"

namespace ingot::http {

inline constexpr size_t kMaxUrlBytes = kMiB;
// The maximum size of a path, of a header, of a chunk's size line, and of all trailers together.
inline constexpr size_t kMaxLineBytes = 8 * kKiB;
inline constexpr size_t kMaxHeaderBytes = 32 * kKiB;  // All headers of a request together.
inline constexpr size_t kMaxHeaders = 100;
inline constexpr size_t kMaxBodyBytes = 16 * kMiB;

// The time allowed for receiving a request, and for sending one chunk of a response.
inline constexpr double kTransferSeconds = 60;
// The maximum idle time between two requests on a connection.
inline constexpr int kIdleSeconds = 15;
// The time that running requests have to finish after the server is asked to stop.
inline constexpr double kGraceSeconds = 2;
// A client's lag is the time that the server has spent waiting for it to read the current response,
// minus the time that the bytes it has read would take at this rate.
inline constexpr double kMinReadBytesPerSecond = kMiB;

// The memory that each connection uses without reserving it: two stacks, a request of typical size
// and one chunk of the response.
inline constexpr uint64_t kConnectionBytes = 96 * kKiB;

}  // namespace ingot::http
