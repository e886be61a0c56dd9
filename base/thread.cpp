#include "base/thread.h"

#include <string>
#include <system_error>

#include "base/error.h"

namespace ingot {

Thread::Thread(std::function<void()> body, size_t stack_bytes) : body_(std::move(body)) {
  const auto run = [](void* argument) -> void* {
    auto& self = *static_cast<Thread*>(argument);
    self.body_();
    self.finished_ = true;
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const int code = pthread_create(&handle_, &attributes, run, this);
  pthread_attr_destroy(&attributes);
  if (code != 0) throw Error("cannot start a thread: " + std::generic_category().message(code));
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

}  // namespace ingot
