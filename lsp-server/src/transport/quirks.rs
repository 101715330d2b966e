//! Rewrites what clients rightly send and tower-lsp 0.20 misreads.

use serde_json::{Value, json};

/// Mends a request or notification.
pub(super) fn mend(call: &mut Value) {
    let Value::Object(call) = call else { return };

    match call.get("method").and_then(Value::as_str) {
        // It refuses `null` and `{}` here, and insists on `{}` there.
        Some("shutdown") => _ = call.remove("params"),
        Some("initialized") => _ = call.insert("params".into(), json!({})),

        // It reads the workspace capability `diagnostics` from `diagnostic`.
        Some("initialize") => {
            let params = call.get_mut("params");
            if let Some(Value::Object(workspace)) =
                params.and_then(|it| it.pointer_mut("/capabilities/workspace"))
                && let Some(diagnostics) = workspace.remove("diagnostics")
            {
                workspace.insert("diagnostic".into(), diagnostics);
            }
        }
        _ => {}
    }
}
