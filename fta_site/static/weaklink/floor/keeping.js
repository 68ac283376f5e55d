// The forms that this phone holds until the server has them. IndexedDB takes photos, and works on plain HTTP.
// Each is {id, user, userName, title, action, fields, madeAt}, with `refused` once the server has said no.

const keptForms = (() => {
  function inStore(mode, act) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open("weaklink", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("forms", { keyPath: "id" });
      opening.onerror = () => reject(opening.error);
      opening.onsuccess = () => {
        try {
          const transaction = opening.result.transaction("forms", mode, { durability: "strict" });
          const request = act(transaction.objectStore("forms"));
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = () => reject(transaction.error);
        } catch (error) {
          reject(error);
        }
        opening.result.close();
      };
    });
  }

  // A camera's file is many times what the server keeps, and a weak signal may never carry it.
  async function shrunk(file) {
    const SIDE = 1600;
    try {
      const picture = await createImageBitmap(file);
      const scale = SIDE / Math.max(picture.width, picture.height);
      if (scale >= 1 || file.type !== "image/jpeg") return file;
      const canvas = document.createElement("canvas");
      [canvas.width, canvas.height] = [picture.width, picture.height].map((side) => Math.ceil(side * scale));
      const context = canvas.getContext("2d");
      context.imageSmoothingQuality = "high";
      context.drawImage(picture, 0, 0, canvas.width, canvas.height);
      return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.9))) ?? file;
    } catch {
      return file; // the server says what is wrong with it
    }
  }

  // A photo is kept as its bytes, because the camera's own file may be gone by the time of sending.
  async function fieldsOf(form) {
    const fields = [];
    for (const [name, value] of new FormData(form)) {
      if (typeof value === "string") fields.push({ name, value });
      else if (value.name) fields.push({ name, fileName: value.name, bytes: await (await shrunk(value)).arrayBuffer() });
    }
    return fields.filter(({ name }) => !["csrfmiddlewaretoken", "waited"].includes(name));
  }

  function refill(form, fields) {
    for (const input of form.querySelectorAll("[name]:not([capture])")) {
      const own = fields.filter(({ name }) => name === input.name);
      if (input.type === "file") {
        const files = new DataTransfer();
        for (const { bytes, fileName } of own) files.items.add(new File([bytes], fileName));
        input.files = files.files;
      } else if (["radio", "checkbox"].includes(input.type)) input.checked = own.some(({ value }) => value === input.value);
      else if (own.length) input.value = own[0].value;
    }
  }

  return {
    all: async () => (await inStore("readonly", (store) => store.getAll())).sort((a, b) => a.madeAt - b.madeAt),
    put: (kept) => inStore("readwrite", (store) => store.put(kept)),
    remove: (kept) => inStore("readwrite", (store) => store.delete(kept.id)),
    fieldsOf,
    refill,
  };
})();
