// An addon with the shapes that are hardest to watch: read-only exports, and a getter that poses as a value.
#include <node.h>
#include <cstdlib>

using namespace v8;

static void One(const FunctionCallbackInfo<Value>& info) { info.GetReturnValue().Set(1); }

// So does a getter written with NAN, when it is read on the prototype.
static void Crash(Local<Name>, const PropertyCallbackInfo<Value>&) { std::abort(); }

NODE_MODULE_INIT() {
  Isolate* isolate = Isolate::GetCurrent();
  auto text = [&](const char* name) { return String::NewFromUtf8(isolate, name).ToLocalChecked(); };
  auto add = [&](const char* name, Local<FunctionTemplate> made, int attributes = None) {
    Local<Function> function = made->GetFunction(context).ToLocalChecked();
    exports->DefineOwnProperty(context, text(name), function, PropertyAttribute(attributes)).Check();
  };
  auto one = [&] { return FunctionTemplate::New(isolate, One); };

  for (auto name : {"pack", "pack_sync"}) add(name, one(), ReadOnly | DontDelete);
  for (auto name : {"verify", "verifySync", "aloneSync"}) add(name, one());

  Local<FunctionTemplate> image = FunctionTemplate::New(isolate);
  for (auto name : {"draw", "drawSync"}) image->PrototypeTemplate()->Set(text(name), one());
  image->PrototypeTemplate()->SetNativeDataProperty(text("width"), Crash);
  add("Image", image);
}
