#include "tools/export/stores/nativestore/nativestore.h"

namespace ingot {

const StoreKind& NativeStoreKind() { throw UsageError("nativestore is not available yet"); }

StoreReport WriteNativeStore(Workspace&, const StoreSource&, const std::string&, StoreFolder&) {
  throw UsageError("nativestore is not available yet");
}

}  // namespace ingot
